import { startsWith } from "./bytes.js";
import type { InputInfo } from "./format.js";

export type Compression = NonNullable<InputInfo["compression"]>;

export const XZ_MAGIC = "\xfd7zXZ\0";

/** How many bytes `compressionOf` needs. */
export const MAGIC_BYTES = XZ_MAGIC.length;

export function compressionOf(head: Uint8Array): Compression | undefined {
  if (startsWith(head, "\x1f\x8b\x08")) return "gzip";
  if (startsWith(head, XZ_MAGIC)) return "xz";
  // Parallel zstd starts with a skippable frame.
  const skippable = head[0] >> 4 === 5 && startsWith(head, "\x2a\x4d\x18", 1);
  return skippable || startsWith(head, "\x28\xb5\x2f\xfd") ? "zstd" : undefined;
}
