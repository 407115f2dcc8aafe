/**
 * The first byte of a value's key, which orders the kinds of value. The bytes of `NullKey` complete that
 * order. The tag of a negative number is 256 minus the tag of its absolute value.
 */
export enum Tag {
  /** Ends an array or an object. It is lowest, so that a shorter array comes first. */
  End = 0x01,
  False = 0x03,
  True = 0x04,
  Zero = 0x80,
  /** The exponent is too low to be part of the tag, and follows it. */
  Tiny = 0x81,
  /** Plus an exponent of up to `MAX_TAG_EXPONENT` in either direction. */
  Number = 0xb2,
  /** The exponent is too high to be part of the tag, and follows it. */
  Huge = 0xe3,
  Infinite = 0xe4,
  NotANumber = 0xe5,
  Text = 0xf0,
  Array = 0xf1,
  Object = 0xf2,
}

export const MAX_TAG_EXPONENT = 48;
