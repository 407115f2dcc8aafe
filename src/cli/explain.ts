/** Gathers what the readers detected, and prints it as flags that can be pasted into a command. */
export class Explanation {
  /** For each input, the words that start with each flag. A later detection replaces an earlier one. */
  private readonly inputs = new Map<string, Map<string, string[]>>();

  readonly add = (inputName: string, words: readonly string[]): void => {
    const flags = this.inputs.get(inputName) ?? new Map<string, string[]>();
    this.inputs.set(inputName, flags);
    let current: string[] = [];
    for (const word of words) {
      if (/^--[a-z]/.test(word)) {
        current = [];
        flags.set(word, current);
      }
      current.push(word);
    }
  };

  /** A line for each distinct set of flags. Nothing is given twice. */
  take(): string {
    const namesByFlags = new Map<string, string[]>();
    for (const [name, flags] of this.inputs) {
      const text = [...flags.values()].flat().join(' ');
      const names = namesByFlags.get(text) ?? [];
      namesByFlags.set(text, names);
      names.push(name);
    }
    this.inputs.clear();
    return Array.from(
      namesByFlags,
      ([text, [name, ...others]]) =>
        `todict: ${name}${others.length > 0 ? ` and ${others.length} more` : ''}: ${text}\n`,
    ).join('');
  }
}
