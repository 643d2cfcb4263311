import { type FreeBsdImage, freeBsdSteps } from "../../templates/image/freebsd";
import type { GuestSteps } from "../../templates/image/guest-steps";
import { aptSteps, dnfSteps } from "../../templates/image/linux";
import type { ImageOs } from "./image-os";

export interface System {
  /** One that vSphere 7.0 U2 knows, as an OVA with an unknown id imports as "Other (32-bit)". */
  readonly guestId: string;
  /** The OS as CIM, and so OVF, numbers it. */
  readonly cimOsId: number;
  steps(image: FreeBsdImage): GuestSteps;
}

export const SYSTEMS: Readonly<Record<ImageOs, System>> = {
  freebsd: { guestId: "freebsd13_64Guest", cimOsId: 78, steps: freeBsdSteps },
  debian: { guestId: "debian11_64Guest", cimOsId: 96, steps: () => aptSteps },
  ubuntu: { guestId: "ubuntu64Guest", cimOsId: 94, steps: () => aptSteps },
  rocky: { guestId: "rhel9_64Guest", cimOsId: 80, steps: () => dnfSteps },
};
