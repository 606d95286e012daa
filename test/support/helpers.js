import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { AvroError } from 'avrolve';
import { expect } from 'vitest';

export const bytes = (hexText) => new Uint8Array(Buffer.from(hexText.replaceAll(' ', ''), 'hex'));
export const hex = (data) => Buffer.from(data).toString('hex');

/** `fields` maps each name to a type, or to `field(type, attributes)`. */
export const record = (name, fields, rest) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([key, type]) => ({ name: key, ...(type?.isField ? type.json : { type }) })),
  ...rest,
});
export const field = (type, rest) => ({ isField: true, json: { type, ...rest } });
export const optional = (type) => field(['null', type], { default: null });
export const array = (items) => ({ type: 'array', items });
export const map = (values) => ({ type: 'map', values });
export const enumOf = (name, symbols, rest) => ({ type: 'enum', name, symbols, ...rest });
export const fixed = (name, size, rest) => ({ type: 'fixed', name, size, ...rest });
export const logical = (type, logicalType, rest) => ({ type, logicalType, ...rest });
export const decimal = (precision, scale) => logical('bytes', 'decimal', { precision, scale });

/** The AvroError that `action` must throw. */
export function failure(action) {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(AvroError);
    return error;
  }
  throw new Error('expected an AvroError, but nothing was thrown');
}

export const rejection = (promise) =>
  promise.then(
    () => failure(() => {}),
    (error) =>
      failure(() => {
        throw error;
      }),
  );

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const lines = (path) => readFileSync(path, 'utf8').split('\n').filter(Boolean);
export const vectors = (name) => lines(fromRoot(`fixtures/vectors/${name}.jsonl`)).map((line) => JSON.parse(line));
export const disputeOf = (row) => row.disputed?.split(':')[0];

/** Other projects' files. They are read in place, and their tests skip when they are absent. */
export const publicFiles = fromRoot('../shared/public-files');
export const hasPublicFiles = existsSync(publicFiles);

export const never = () => new Promise(() => {});
