export { generateTypes } from './generate-types.js';
export { inferSchema } from './infer-schema.js';
export { randomValue } from './random-value.js';
