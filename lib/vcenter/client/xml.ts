import { SaxesParser } from "saxes";

/** An element of an answer, named without its namespace. */
export class XmlElement {
  text = "";
  readonly children: XmlElement[] = [];

  constructor(
    readonly name: string,
    /** The kind of object that a reference points to, or else the `xsi:type` that tells devices and faults apart. */
    readonly type = "",
  ) {}

  /** The first element at a path of names, such as `backing.fileName`. */
  at(path: string): XmlElement | undefined {
    return path
      .split(".")
      .reduce<XmlElement | undefined>((parent, name) => parent?.children.find((child) => child.name === name), this);
  }

  textAt(path: string): string | undefined {
    return this.at(path)?.text;
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }
}

/** Is offered each element as soon as it is whole. One that it takes is left out of the tree, and can be collected early. */
export type ElementTaker = (element: XmlElement, parent: XmlElement) => boolean;

class MalformedXml extends Error {}

/** The root element, or nothing where the text is not one whole document. No entity of its own is expanded. */
export function parseXml(text: string, take?: ElementTaker): XmlElement | undefined {
  const document = new XmlElement("");
  const open = [document];
  const parser = new SaxesParser({ position: false, xmlns: false } as const);
  const addText = (more: string): void => {
    (open.at(-1) ?? document).text += more;
  };
  parser.on("opentag", ({ name, attributes }) => {
    open.push(new XmlElement(withoutPrefix(name), typeIn(attributes)));
  });
  parser.on("closetag", () => {
    const [element, parent] = [open.pop(), open.at(-1)];
    if (element && parent && !take?.(element, parent)) parent.children.push(element);
  });
  parser.on("error", () => {
    throw new MalformedXml();
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  try {
    parser.write(text).close();
  } catch (error) {
    if (error instanceof MalformedXml) return undefined;
    throw error;
  }
  return document.children[0];
}

function typeIn(attributes: Readonly<Record<string, string>>): string | undefined {
  if (attributes.type !== undefined) return attributes.type;
  for (const name in attributes) if (name.endsWith(":type")) return withoutPrefix(attributes[name] ?? "");
  return undefined;
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** Part of a request, in which every value has been escaped. */
export interface Xml {
  readonly markup: string;
}

/** Escapes text, and leaves as it is what this tag made. */
export function xml(parts: TemplateStringsArray, ...values: readonly (string | number | Xml | readonly Xml[])[]): Xml {
  const texts = values.map((value) =>
    typeof value === "object"
      ? [value]
          .flat()
          .map(({ markup }) => markup)
          .join("")
      : String(value).replace(/[<>&"\r\n\t]/g, (mark) => `&#${mark.charCodeAt(0)};`),
  );
  return { markup: String.raw({ raw: parts.map((part) => part.replace(/\n\s*/g, "")) }, ...texts) };
}
