const absent = (): undefined => undefined;

export { absent as decompressWithin, absent as hostZlib };
