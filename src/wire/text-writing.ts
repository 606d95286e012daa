import { nativeText } from './host.js';

const encoder = /* @__PURE__ */ new TextEncoder();

/** Writes `text` at `pos`, where there is room for three bytes a character, and gives the end. */
export function encodeUtf8(bytes: Uint8Array, pos: number, text: string): number {
  const { length } = text;
  if (length > 40) {
    if (nativeText) return pos + nativeText.utf8Write.call(bytes, text, pos, length * 3);
    return pos + encoder.encodeInto(text, bytes.subarray(pos)).written;
  }
  for (let i = 0; i < length; i++) {
    let unit = text.charCodeAt(i);
    if (unit < 0x80) {
      bytes[pos++] = unit;
      continue;
    }
    if (unit < 0x800) bytes[pos++] = 0xc0 | (unit >> 6);
    else {
      if ((unit & 0xf800) === 0xd800) {
        unit = text.codePointAt(i)!;
        if (unit <= 0xffff) unit = 0xfffd;
      }
      if (unit > 0xffff) {
        i++;
        bytes[pos++] = 0xf0 | (unit >> 18);
        bytes[pos++] = 0x80 | ((unit >> 12) & 0x3f);
      } else bytes[pos++] = 0xe0 | (unit >> 12);
      bytes[pos++] = 0x80 | ((unit >> 6) & 0x3f);
    }
    bytes[pos++] = 0x80 | (unit & 0x3f);
  }
  return pos;
}
