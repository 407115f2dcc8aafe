/** More than V8 lets a small heap grow between two full collections. */
const HEADROOM_BYTES = 16 * 1024 * 1024;
/** A string this long gets a page of its own. */
const OWN_PAGE_BYTES = 160 * 1024;

/**
 * Works around a deadlock in Node: https://github.com/nodejs/node/issues/54918. At exit, Node waits for V8's compiler
 * threads. If one of them needs a garbage collection just then, it waits for the main thread in turn. So this
 * triggers any collection that is nearly due. The untouched buffer counts toward V8's limit, and the long property
 * name is allocated in the old generation, which is when V8 checks that limit.
 */
export function collectIfNearlyDue(): object {
  const untouched = Buffer.allocUnsafeSlow(HEADROOM_BYTES);
  return { [' '.repeat(OWN_PAGE_BYTES)]: untouched };
}
