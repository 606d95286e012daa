import { lazy } from '../schema/cache.js';

interface HostBuffer {
  prototype: {
    latin1Slice?: (this: Uint8Array, start: number, end: number) => string;
    ucs2Slice?: (this: Uint8Array, start: number, end: number) => string;
    utf8Write?: (this: Uint8Array, text: string, offset: number, length: number) => number;
  };
}

interface HostModules {
  buffer: {
    Buffer: HostBuffer;
    isAscii?: (bytes: Uint8Array) => boolean;
    isUtf8?: (bytes: Uint8Array) => boolean;
    transcode?: (bytes: Uint8Array, from: string, to: string) => Uint8Array;
  };
  worker_threads: { markAsUntransferable?: (buffer: object) => void };
  zlib: unknown;
}

/** A Node module, found without an import so that browser bundles need no polyfill. */
export function hostModule<Name extends keyof HostModules>(name: Name): HostModules[Name] | undefined {
  try {
    const host = globalThis as { process?: { getBuiltinModule?: (name: string) => HostModules[Name] } };
    return host.process?.getBuiltinModule?.(name);
  } catch {
    return undefined;
  }
}

function passes(probe: () => unknown): boolean {
  try {
    return Boolean(probe());
  } catch {
    return false;
  }
}

export interface NativeText
  extends Required<HostBuffer['prototype']>, Required<Omit<HostModules['buffer'], 'Buffer'>> {}

/** Node's text routines, where they all exist and work on a plain Uint8Array. Imitations of Node differ. */
function findNativeText(): NativeText | undefined {
  const buffer = hostModule('buffer');
  if (!buffer) return undefined;
  const { isAscii, isUtf8, transcode } = buffer;
  const { latin1Slice, ucs2Slice, utf8Write } = buffer.Buffer.prototype;
  const native = { isAscii, isUtf8, transcode, latin1Slice, ucs2Slice, utf8Write } as NativeText;
  const bytes = new Uint8Array(3).subarray(1);
  const works = passes(
    () =>
      native.utf8Write.call(bytes, 'é', 0, 2) === 2 &&
      native.latin1Slice.call(bytes, 1, 2) === '©' &&
      native.isUtf8(bytes) &&
      !native.isAscii(bytes) &&
      native.ucs2Slice.call(native.transcode(bytes, 'utf8', 'utf16le'), 0, 2) === 'é',
  );
  return works ? native : undefined;
}

export const nativeText = /* @__PURE__ */ findNativeText();

/** Makes a buffer untransferable, on hosts that are seen to honour that. */
export const findPin = /* @__PURE__ */ lazy((): ((buffer: object) => void) | false => {
  const pin = hostModule('worker_threads')?.markAsUntransferable;
  const probe = new ArrayBuffer(1);
  if (!pin || !passes(() => (pin(probe), true))) return false;
  passes(() => structuredClone(probe, { transfer: [probe] }));
  return typeof structuredClone === 'function' && probe.byteLength === 1 && pin;
});
