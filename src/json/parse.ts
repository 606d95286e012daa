import { DecodeError } from '../errors/errors.js';
import { valueTooDeep, type Limits } from '../errors/limits.js';
import type { JsonRules } from '../schema/json-parser.js';
import { ExactNumber } from '../values/exact-number.js';

/** How JSON that holds values is parsed. */
export function dataRules(limits: Limits): JsonRules {
  return {
    Class: DecodeError,
    number: (text) => new ExactNumber(text),
    // Each level may have a union's wrapper around it.
    maxDepth: 2 * limits.maxDepth + 2,
    tooDeep: valueTooDeep(limits),
    uniqueKeys: true,
  };
}
