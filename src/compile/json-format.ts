import { jsonDialect } from '../json/dialect.js';
import { printJson, quoteBytes } from '../json/print.js';
import { lazy } from '../schema/cache.js';
import { isFloat, isInt, symbolIndexes } from '../schema/scalars.js';
import { isBytes } from '../schema/text.js';
import { branchName } from '../schema/types.js';
import { defaultBytes } from '../values/default-bytes.js';
import { misfit } from '../values/encoding.js';
import type { Settings } from '../values/settings.js';
import { lookUp } from './branch-tests.js';
import { js, type Code, type Part, type Program } from './code.js';
import type { Format } from './format.js';
import { printDouble, printLong, printNumbers } from './json-numbers.js';

// eslint-disable-next-line no-control-regex -- JSON escapes them
const NEEDS_CARE = /["\\\0-\x1f\ud800-\udfff]/;

/** The inside of a JSON string. A lone surrogate becomes U+FFFD, as it does in the binary encoding. */
function escape(text: unknown): string {
  if (typeof text !== 'string') misfit();
  return NEEDS_CARE.test(text) ? JSON.stringify(text.replace(/\p{Cs}/gu, '\ufffd')).slice(1, -1) : text;
}

const add = (text: Part): Code => js`json += ${text};`;

/** The specification's JSON, as functions that return its text. */
export function jsonFormat(program: Program, settings: Settings): Format {
  const call = (helper: (value: never, ...rest: never[]) => unknown, value: Code): Code =>
    js`${program.use(helper)}(${value})`;
  const comma = (index: Code): Code => js`if (${index} > 0) ${add(',')}`;
  const dialect = jsonDialect(settings, 'avro');
  return {
    body: (statements) => [js`let json = '';`, statements, js`return json;`],
    call: add,
    leaf(schema, value) {
      const checked = (fits: Code, text: Part): Part => [program.require(fits), add(text)];
      switch (schema.type) {
        case 'null':
          return checked(js`${value} === null`, 'null');
        case 'boolean':
          return checked(js`typeof ${value} === 'boolean'`, js`${value} ? 'true' : 'false'`);
        case 'int':
          return checked(call(isInt, value), value);
        case 'long':
          return add(call(printLong, value));
        case 'float':
          return checked(call(isFloat, value), call(printDouble, js`Math.fround(${value})`));
        case 'double':
          return add(call(printDouble, value));
        case 'bytes':
          return checked(call(isBytes, value), call(quoteBytes, value));
        case 'fixed':
          return checked(js`${call(isBytes, value)} && ${value}.length === ${schema.size}`, call(quoteBytes, value));
        case 'enum': {
          const texts = program.use(
            schema.symbols.map((symbol) => JSON.stringify(symbol)),
            'symbols',
          );
          return checked(
            js`(${value} = ${lookUp(program, symbolIndexes(schema), value)}) >= 0`,
            js`${texts}[${value}]`,
          );
        }
        default:
          return js`json = json + '"' + ${call(escape, value)} + '"';`;
      }
    },
    array(items, value, _, loop) {
      const each = [add('['), loop(comma), add(']')];
      if (items?.type !== 'int' && items?.type !== 'double') return each;
      const whole = program.name('whole');
      return js`const ${whole} = ${program.use(printNumbers)}(${value}, ${items.type});
if (${whole} !== undefined) ${add(whole)}\nelse {\n${each}\n}`;
    },
    map: (_, loop) => [
      add('{'),
      loop((index, key) => js`json = json + (${index} > 0 ? ',"' : '"') + ${call(escape, key)} + '":';`),
      add('}'),
    ],
    record: (fields) => [
      fields.map(([{ name }, write], index) => [add(`${index > 0 ? ',' : '{'}${JSON.stringify(name)}:`), write]),
      add(fields.length > 0 ? '}' : '{}'),
    ],
    fallback: (field) =>
      add(
        js`${program.use(
          lazy(() => printJson(field.type, defaultBytes(field), settings, dialect)),
          'fallback',
        )}()`,
      ),
    branch({ branches }, index, value) {
      return branches[index].type === 'null'
        ? value
        : [add(`{${JSON.stringify(branchName(branches[index]))}:`), value, add('}')];
    },
    unusual: () => program.require(js`false`),
  };
}
