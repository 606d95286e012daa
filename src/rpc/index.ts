export { DeclaredError, RpcError } from './errors.js';
export { createClient, createHandler, type HttpClientOptions } from './http.js';
export { parseProtocol, type Protocol } from './protocol.js';
export type { Client } from './requestor.js';
export type { CallContext, Implementation, ServerOptions } from './responder.js';
export { createResponse, readBody } from './rest.js';
