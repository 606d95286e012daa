import { branch, createCodec } from 'avrolve';
import type { Codec } from 'avrolve' with { 'resolution-mode': 'import' };

// A Codec from the CommonJS build stands wherever one from the ESM build is expected.
export const fromCommonJs: Codec<number> = createCodec('int');
createCodec(['int', 'long']).encode(branch('long', 1));
// @ts-expect-error not an int
createCodec('int').encode('1');
