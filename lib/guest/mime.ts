import type { GuestPart } from "./payload";

/** A boundary that no part contains. The cloudinit provider does not check its own. */
export function mimeBoundary(parts: readonly GuestPart[]): string {
  for (let attempt = 0; ; attempt++) {
    const boundary = attempt === 0 ? "MIMEBOUNDARY" : `MIME${attempt}BOUNDARY`;
    if (!parts.some(({ content }) => content.includes(boundary))) return boundary;
  }
}

/** The multipart document, byte for byte as the cloudinit provider writes it, odd first line ending included. */
export function mimeUserData(parts: readonly GuestPart[]): string {
  const boundary = mimeBoundary(parts);
  const sections = parts.map(({ contentType, filename, content }) =>
    [
      `--${boundary}`,
      `Content-Disposition: attachment; filename="${filename}"`,
      "Content-Transfer-Encoding: 7bit",
      `Content-Type: ${contentType}`,
      "Mime-Version: 1.0",
      "",
      content,
      "",
    ].join("\r\n"),
  );
  const head = `Content-Type: multipart/mixed; boundary="${boundary}"\nMIME-Version: 1.0\r\n\r\n`;
  return `${head}${sections.join("")}--${boundary}--\r\n`;
}
