export { createContainerFileWriter, readContainerFile } from './container-files.js';
export { loadSchema, loadSchemas, type LoadOptions } from './schema-files.js';
export { createContainerDecoder, createContainerEncoder } from './streams.js';
