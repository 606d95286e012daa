export {
  interpretedMessages as createMessageReader,
  interpretedRunner as createRunner,
  interpretedWriter as createWriter,
} from '../interpret/runners.js';
