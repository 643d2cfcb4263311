import type { Discovery } from "../../vcenter/discovery";
import { datacenterCalled } from "./names";

/** Says which folders, tags and attributes vCenter has, so that the fleet need not make them. */
export class ExistingInVcenter {
  constructor(private readonly discovery?: Discovery) {}

  hasFolder(datacenter: string, path: string): boolean {
    return (this.discovery && datacenterCalled(this.discovery, datacenter)?.folders.includes(path)) ?? false;
  }

  hasCategory(name: string): boolean {
    return this.tagsIn(name) !== undefined;
  }

  hasTag(category: string, name: string): boolean {
    return this.tagsIn(category)?.includes(name) ?? false;
  }

  hasAttribute(name: string): boolean {
    return this.discovery?.attributes.includes(name) ?? false;
  }

  private tagsIn(category: string): readonly string[] | undefined {
    return this.discovery?.tagCategories.find(({ name }) => name === category)?.tags;
  }
}
