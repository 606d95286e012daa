import { formatNumber } from '../schema/json-value.js';
import { branchName, type Schema, type UnionSchema } from '../schema/types.js';
import { Checker } from '../values/checker.js';
import { isTagged } from '../values/union-shape.js';
import type { Settings } from '../values/settings.js';
import { Input } from '../wire/input.js';
import { spelledOut } from './dialect.js';
import { parseData } from './parse.js';

export function quoteBytes(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4096) {
    text += String.fromCharCode.apply(null, bytes.subarray(at, at + 4096) as unknown as number[]);
  }
  return JSON.stringify(text);
}

function readLeaf(schema: Schema, input: Input): unknown {
  switch (schema.type) {
    case 'boolean':
      return input.readBoolean();
    case 'int':
    case 'long':
      return input.readLong();
    case 'float':
      return input.readFloat();
    case 'double':
      return input.readDouble();
    case 'string':
      return input.readString(false);
    case 'bytes':
      return input.readBytes();
    case 'fixed':
      return input.readFixed(schema.size);
    case 'enum':
      return schema.symbols[input.readInt()];
    default:
      return null;
  }
}

export function printLeaf(value: unknown): string {
  if (typeof value === 'number') return formatNumber(value);
  if (typeof value === 'bigint') return `${value}`;
  return value instanceof Uint8Array ? quoteBytes(value) : JSON.stringify(value);
}

/** The JSON of a value that our own encoder has just written, so its bytes need no checks and hold single blocks. */
export function printJson(root: Schema, bytes: Uint8Array, settings: Settings, dialect: Settings): string {
  const input = new Input(bytes, 0);
  let hasTypeKey = false;

  const print = (schema: Schema, tag?: string): string => {
    if (schema.type === 'union') return printUnion(schema);
    if (schema.type === 'record') {
      const members = schema.fields.map(({ name, type }) => `${JSON.stringify(name)}:${print(type)}`);
      if (tag !== undefined) members.unshift(`"$type":${JSON.stringify(tag)}`);
      return `{${members.join()}}`;
    }
    if (schema.type !== 'array' && schema.type !== 'map') {
      const value = readLeaf(schema, input);
      const logical = !dialect.wrapped && spelledOut(schema, settings);
      return printLeaf(logical ? logical.decode(value) : value);
    }
    const items: string[] = [];
    let typeKey = false;
    for (let count; (count = input.readInt()) > 0;) {
      while (count-- > 0) {
        if (schema.type === 'array') items.push(print(schema.items));
        else {
          const key = input.readString(false);
          typeKey ||= key === '$type';
          items.push(`${JSON.stringify(key)}:${print(schema.values)}`);
        }
      }
    }
    hasTypeKey = typeKey;
    return schema.type === 'array' ? `[${items.join()}]` : `{${items.join()}}`;
  };

  const printUnion = (union: UnionSchema): string => {
    const index = input.readInt();
    const branch = union.branches[index];
    if (branch.type === 'null') return 'null';
    const name = JSON.stringify(branchName(branch));
    if (dialect.wrapped) return `{${name}:${print(branch)}}`;
    const tag = branch.type === 'record' && isTagged(union) ? branch.name : undefined;
    const text = print(branch, tag);
    const isClear =
      tag !== undefined || (!(branch.type === 'map' && hasTypeKey) && readsBackAs(union, index, text, dialect));
    return isClear ? text : `{"$type":${name},"$value":${text}}`;
  };

  return print(root);
}

/** Whether the bare text selects the same branch again, as bytes next to a string would not. */
function readsBackAs(union: UnionSchema, index: number, text: string, dialect: Settings): boolean {
  const { branches } = union;
  if (text[0] === '[' || branches.every((branch, i) => i === index || branch.type === 'null')) return true;
  if (text[0] === '{' && !branches.some((branch) => branch.logicalType === 'duration')) return true;
  return new Checker(dialect, 0).choose(union, parseData(text, dialect.limits), 0).index === index;
}
