export { parseIdl, type Idl, type IdlOptions } from './parse-idl.js';
