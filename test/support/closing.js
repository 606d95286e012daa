import { onTestFinished } from 'vitest';

/** Gives a server or client back, and closes it when the test ends. */
export const closing = (thing) => (onTestFinished(() => thing.close?.()), thing);
