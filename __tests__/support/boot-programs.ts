/** With this device, a program that writes N to its port ends QEMU with the status 2N + 1. */
export const EXIT_DEVICE = "isa-debug-exit,iobase=0xf4";
export const BIOS_STATUS = 33;
export const EFI_STATUS = 35;

/** `mov al, N; out 0xf4, al; hlt`, which reads the same in real and in long mode. */
const exitWith = (status: number) => [0xb0, (status - 1) / 2, 0xe6, 0xf4, 0xf4];

/** A stand-in for cdboot. It jumps to its last sector first, so it only works if loaded whole. */
export function biosProgram(): Buffer {
  const program = Buffer.alloc(2048, 0xf4);
  program.set([0xe9, 0xfd, 0x06]);
  program.set(exitWith(BIOS_STATUS), 0x700);
  return program;
}

/** A stand-in for loader.efi: the smallest PE32+ application that firmware accepts. */
export function efiProgram(): Buffer {
  const file = Buffer.alloc(0x400);
  const [coff, optional, section] = [0x44, 0x58, 0x148];
  file.write("MZ");
  file.writeUInt32LE(0x40, 0x3c);
  file.write("PE", 0x40);
  file.write(".text", section);
  const words = {
    machine: [coff, 0x8664],
    sections: [coff + 2, 1],
    optionalHeaderSize: [coff + 16, section - optional],
    executable: [coff + 18, 0x22],
    magic: [optional, 0x20b],
    entryPoint: [optional + 16, 0x1000],
    sectionAlignment: [optional + 32, 0x1000],
    fileAlignment: [optional + 36, 0x200],
    imageSize: [optional + 56, 0x2000],
    headersSize: [optional + 60, 0x200],
    efiApplication: [optional + 68, 10],
    directories: [optional + 108, 16],
    codeSize: [section + 8, 0x200],
    codeAddress: [section + 12, 0x1000],
    codeSizeInFile: [section + 16, 0x200],
    codeOffset: [section + 20, 0x200],
    holdsCode: [section + 36, 0x20],
    readAndExecute: [section + 38, 0x6000],
  };
  for (const [offset, value] of Object.values(words)) file.writeUInt16LE(value, offset);
  file.set(exitWith(EFI_STATUS), 0x200);
  return file;
}
