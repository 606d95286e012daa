const encoder = /* @__PURE__ */ new TextEncoder();

/** Writes `text` at `pos`, where there is room for three bytes a character, and gives the end. */
export function encodeUtf8(bytes: Uint8Array, pos: number, text: string): number {
  let i = 0;
  if (text.length < 64) for (; i < text.length && text.charCodeAt(i) < 128; i++) bytes[pos + i] = text.charCodeAt(i);
  return pos + (i === text.length ? i : encoder.encodeInto(text, bytes.subarray(pos)).written);
}
