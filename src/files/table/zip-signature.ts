/** A workbook is a zip archive. This stands apart from its reader, which is slow to load. */
export function isZip(start: Buffer): boolean {
  return start.length >= 4 && start.readUInt32BE() === 0x504b0304;
}
