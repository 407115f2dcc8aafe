// Every kernel has these functions, so that a batch is filtered and written in the memory where it was read.
export { fill } from '../bytes';
export * from '../compute/index';
export * from '../encode/index';
export { greatestEnd, leastStart, rebase } from '../extent';
export { useValues } from '../values';
