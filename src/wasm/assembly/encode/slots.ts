import { SlotField } from '../../cells-codes';
import { intAt } from '../bytes';

export const SLOT_BYTES: usize = SlotField.Count * 4;

export function fieldOf(slot: usize, field: SlotField): usize {
  return intAt(slot, field) as usize;
}
