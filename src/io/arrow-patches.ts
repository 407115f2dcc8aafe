// This changes todict's own bundled copy of apache-arrow, and no copy that an application has.
import { Schema } from 'apache-arrow';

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
