import assert from 'node:assert/strict';
import { AvroError } from 'avrolve';

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

export const record = (name, fields) => ({ type: 'record', name, fields });

export const array = (items) => ({ type: 'array', items });

/** A record of `width` like fields, named `f0`, `f1` and so on. */
export const wide = (width, type = 'int', { prefix = 'f', ...attributes } = {}) =>
  record(
    'R',
    times(width, (i) => ({ name: prefix + i, type, ...attributes })),
  );

/** A job that must end in a typed error. */
export const failing = (job) => () => assert.rejects(async () => job(), AvroError);
