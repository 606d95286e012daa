// Confluent's REST API, as far as serdes use it. It shares no code with the library, and the official client runs on it.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { listen } from './programs.js';

const problem = (code, message) => [Math.floor(code / 100), { error_code: code, message }];

/** Like the real registry, it does not mind how a name is spelt, or the order of attributes. */
function normalise(json, enclosing) {
  if (Array.isArray(json)) return json.map((each) => normalise(each, enclosing));
  if (typeof json === 'string') return json.replace(`${enclosing}.`, '');
  if (typeof json !== 'object' || json === null) return json;
  const { namespace = enclosing, ...rest } = json;
  const inner = json.name?.includes('.') ? json.name.replace(/\.\w+$/, '') : namespace;
  return [
    inner,
    Object.keys(rest)
      .sort()
      .map((key) => [key, normalise(rest[key], inner)]),
  ];
}

const identity = ({ schema, references = [] }) => JSON.stringify([normalise(JSON.parse(schema), ''), references]);

export async function startRegistry() {
  const schemas = [];
  const subjects = new Map();
  const requests = [];
  /** Handlers that each answer one request in place of the registry. */
  const faults = [];

  function answer(method, [kind, first, second, third], body) {
    if (kind === 'schemas') {
      const found = schemas.find((each) => `${first === 'ids' ? each.id : each.guid}` === second);
      return found ? [200, found] : problem(40403, 'Schema not found');
    }
    if (kind === 'config') return [200, { compatibilityLevel: 'BACKWARD' }];
    if (kind !== 'subjects') return [404, { error_code: 404, message: 'HTTP 404 Not Found' }];
    if (method === 'POST' && second === 'versions') {
      if (!schemas.some((each) => identity(each) === identity(body))) {
        const { schema, references, schemaType } = body;
        schemas.push({
          id: schemas.length + 1,
          guid: randomUUID(),
          schema,
          references,
          schemaType: schemaType === 'AVRO' ? undefined : schemaType,
        });
      }
      subjects.set(first, [
        ...new Set([...(subjects.get(first) ?? []), schemas.find((each) => identity(each) === identity(body))]),
      ]);
    }
    const versions = subjects.get(first);
    if (!versions) return problem(40401, 'Subject not found');
    const index =
      method === 'POST'
        ? versions.findIndex((each) => identity(each) === identity(body))
        : third === 'latest'
          ? versions.length - 1
          : third - 1;
    if (versions[index]) return [200, { ...versions[index], subject: first, version: index + 1 }];
    return method === 'POST' ? problem(40403, 'Schema not found') : problem(40402, 'Version not found');
  }

  const server = createServer(async (request, response) => {
    const body = await text(request);
    requests.push({ line: `${request.method} ${request.url}`, headers: request.headers, body });
    if (faults.length > 0) return faults.shift()(request, response);
    const path = request.url.split('?')[0].split('/').slice(1).map(decodeURIComponent);
    const [status, reply] = answer(request.method, path, body && JSON.parse(body));
    response.writeHead(status, { 'content-type': 'application/vnd.schemaregistry.v1+json' }).end(JSON.stringify(reply));
  });
  const url = await listen(server);
  const add = (subject, schema, rest) =>
    answer('POST', ['subjects', subject, 'versions'], { schema: JSON.stringify(schema), ...rest })[1];
  return { url, requests, faults, subjects, add, close: () => server.close().closeAllConnections() };
}

export const reply = (status, body, headers) => (_, response) =>
  response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
