import { DeclaredError } from 'avrolve/rpc';
import { field, record } from './helpers.js';

const parameters = (fields) => record('_', fields).fields;

/** A key-value protocol. The second version adds a field to each type and a parameter. */
export function storeProtocol(version) {
  const added = (fields) => (version === 2 ? fields : {});
  return {
    protocol: 'Store',
    namespace: 'kv',
    types: [
      record('Entry', { value: 'string', ...added({ owner: field('string', { default: 'nobody' }) }) }),
      record(
        'Missing',
        { key: 'string', ...added({ retry: field('boolean', { default: false }) }) },
        { type: 'error' },
      ),
    ],
    messages: {
      put: {
        request: parameters({ key: 'string', entry: 'Entry', ...added({ ttl: field('int', { default: 60 }) }) }),
        response: 'null',
      },
      get: { request: parameters({ key: 'string' }), response: 'Entry', errors: ['Missing'] },
      forget: { request: parameters({ key: 'string' }), response: 'null', 'one-way': true },
    },
  };
}

/** An implementation of both versions, which keeps the parameters of each `put`. */
export class Store {
  puts = new Map();

  put(parameters) {
    return this.puts.set(parameters.key, parameters);
  }

  async get({ key }) {
    if (!this.puts.has(key)) throw new DeclaredError('kv.Missing', { key });
    return this.puts.get(key).entry;
  }

  forget({ key }) {
    this.puts.delete(key);
  }
}

export const VERSION_PAIRS = [
  [1, 1],
  [1, 2],
  [2, 1],
  [2, 2],
];

/** What a client of one version gets back for `{ value, owner: 'ada' }` from a server of another. */
export const entryAfterRoundTrip = (value, client, server) =>
  client === 1 ? { value } : { value, owner: server === 2 ? 'ada' : 'nobody' };
