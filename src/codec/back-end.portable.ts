export { interpretedRunner as createRunner, interpretedWriter as createWriter } from '../interpret/runners.js';
