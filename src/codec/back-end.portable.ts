export {
  interpretedMessages as createMessageReader,
  interpretedRunner as createRunner,
  interpretedWriter as createWriter,
} from '../interpret/runners.js';

const unchanged = <General>(general: General): General => general;

export { unchanged as quickenJsonPrinter, unchanged as quickenJsonReader };
