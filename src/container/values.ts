/** The values of batches one by one. An async generator would cost several turns of the job queue for each. */
export function valuesOf<Value>(batches: AsyncIterator<Value[], void>): AsyncIterableIterator<Value> {
  let batch: Value[] = [];
  let index = 0;
  let refilling: Promise<unknown> | undefined;
  const iterator: AsyncIterableIterator<Value> = {
    [Symbol.asyncIterator]: () => iterator,
    next() {
      // Calls that overlap are answered in order.
      if (refilling) return refilling.then(iterator.next);
      if (index < batch.length) return Promise.resolve({ done: false, value: batch[index++] });
      const refilled = batches.next().then(
        (result): IteratorResult<Value> => {
          refilling = undefined;
          if (result.done) return result;
          [batch, index] = [result.value, 1];
          return { done: false, value: batch[0] };
        },
        (error: unknown) => {
          refilling = undefined;
          throw error;
        },
      );
      refilling = refilled.catch(() => undefined);
      return refilled;
    },
    async return() {
      batch = [];
      await batches.return?.();
      return { done: true, value: undefined };
    },
  };
  return iterator;
}
