declare module 'snappyjs' {
  const snappy: {
    compress(bytes: Uint8Array): Uint8Array;
    uncompress(bytes: Uint8Array, maxLength: number): Uint8Array;
  };
  export default snappy;
}

declare module '@openpgp/seek-bzip' {
  const bunzip: {
    decode(
      input: { readByte(): number; read(target: Uint8Array, offset: number, length: number): number },
      output: { writeByte(byte: number): void },
    ): void;
  };
  export default bunzip;
}
