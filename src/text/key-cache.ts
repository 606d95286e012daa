import { lazy } from '../support/cache.js';

export const MIN_CACHED_KEY = 2;
export const MAX_CACHED_KEY = 32;

/** The last four bytes or, of a shorter key, its first two and its last two. */
const tailOf = (view: DataView, start: number, end: number): number =>
  end - start >= 4 ? view.getInt32(end - 4, true) : view.getUint16(start, true) | (view.getUint16(end - 2, true) << 16);

/**
 * Spares decoding map keys that come again, for `order`, `log lines` and the `maps` rows. The engine has interned the kept
 * keys, so they are also quick to store under. A key has two slots to choose from, and gets in when it comes a second
 * time, so keys that never repeat cost little.
 */
export const keyCache = /* @__PURE__ */ lazy(() => {
  const SLOT_BITS = 14;
  // Not `Array(n)`: one call with so large a number stops V8 from inlining that constructor anywhere in the process.
  const keys: string[] = [];
  while (keys.length < 2 ** SLOT_BITS) keys.push('');
  const hashes = new Int32Array(keys.length);
  /** Eight to a slot. The first holds the key's last four bytes, which may overlap the others. */
  const words = new Int32Array(8 * keys.length);
  /** The slot that the key which was last missed may take, or -1. */
  let vacancy = -1;

  function find(view: DataView, start: number, end: number): string | undefined {
    const last = (end - 4) | 0;
    const tail = tailOf(view, start, end);
    let hash = Math.imul(tail ^ (end - start), 0x9e3779b1);
    for (let at = start; at < last; at = (at + 4) | 0)
      hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at, true), 0x9e3779b1);
    let slot = hash >>> (32 - SLOT_BITS);
    if (hashes[slot] !== hash && hashes[(slot ^= 1)] !== hash) {
      if (hashes[slot] !== 0) slot ^= 1;
      hashes[slot] = hash;
      vacancy = -1;
      return undefined;
    }
    let word = slot << 3;
    let difference = words[word] ^ tail;
    for (let at = start; at < last; at = (at + 4) | 0) difference |= words[++word] ^ view.getInt32(at, true);
    const key = keys[slot];
    if (difference === 0 && key.length === end - start) return key;
    vacancy = slot;
    return undefined;
  }

  /** Takes the key that `find` just missed. Its length must be that of its bytes. */
  function offer(key: string, view: DataView, start: number): void {
    const slot = vacancy;
    if (slot < 0) return;
    const last = start + key.length - 4;
    let word = slot << 3;
    words[word] = tailOf(view, start, start + key.length);
    for (let at = start; at < last; at += 4) words[++word] = view.getInt32(at, true);
    keys[slot] = key;
  }

  return { find, offer };
});
