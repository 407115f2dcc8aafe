/** More than V8 lets a small heap grow between two full collections. */
const HEADROOM_BYTES = 16 * 1024 * 1024;
/** A string this long gets a page of its own. */
const OWN_PAGE_BYTES = 160 * 1024;

/**
 * As Node exits it waits for V8's compiler threads. If one of them then finds the heap due for a collection, it waits
 * for the main thread in turn, for ever: https://github.com/nodejs/node/issues/54918. So any collection that is
 * nearly due must happen now. Untouched bytes count toward it, and a property's name is stored in the old generation,
 * which is where V8 checks.
 */
export function collectIfNearlyDue(): object {
  const untouched = Buffer.allocUnsafeSlow(HEADROOM_BYTES);
  return { [' '.repeat(OWN_PAGE_BYTES)]: untouched };
}
