import { DecodeError } from '../errors/errors.js';
import { overLimit, type Limits } from '../errors/limits.js';
import type { Path } from '../errors/path.js';
import { locateInJson, parseJson, type JsonRules } from '../schema/json-parser.js';
import { ExactNumber } from '../values/exact-number.js';

function dataRules(limits: Limits): JsonRules {
  return {
    Class: DecodeError,
    number: (text) => new ExactNumber(text),
    // Each level may have a union's wrapper around it.
    maxDepth: 2 * limits.maxDepth + 2,
    get tooDeep() {
      return overLimit("the value's nesting", 'maxDepth', limits);
    },
    uniqueKeys: true,
  };
}

export function parseData(text: string, limits: Limits): unknown {
  return parseJson(text, dataRules(limits));
}

export function locateData(text: string, path: Path, limits: Limits): { line: number; column: number } {
  return locateInJson(text, path, dataRules(limits));
}
