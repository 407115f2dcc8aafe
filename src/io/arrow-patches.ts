// Two changes to apache-arrow. The copy that they change is todict's own, bundled with it.
import { Schema } from 'apache-arrow';
import { ByteBuffer } from 'flatbuffers';

// It believes any list length in the metadata, and would loop for hours on a damaged one.
const uncheckedLength = ByteBuffer.prototype.__vector_len;
ByteBuffer.prototype.__vector_len = function (this: ByteBuffer, offset: number): number {
  const length = uncheckedLength.call(this, offset);
  if (length < 0 || length > this.capacity())
    throw new Error('a list is longer than the metadata that holds it');
  return length;
};

// Each new batch merges its schema with the same fields, in time that grows with the square of their number.
const merge = Schema.prototype.assign as (this: Schema, ...others: unknown[]) => Schema;
Schema.prototype.assign = function (this: Schema, ...others: unknown[]): Schema {
  const [fields] = others;
  const isSame =
    Array.isArray(fields) &&
    fields.length === this.fields.length &&
    fields.every(({ name }, at) => name === this.fields[at].name);
  return isSame ? this : merge.apply(this, others);
} as Schema['assign'];
