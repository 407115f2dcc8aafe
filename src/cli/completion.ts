// biome-ignore-all lint/suspicious/noTemplateCurlyInString: those are the shell's
import { FLAGS, type Flag, type SHELLS } from './flags.js';

export function completionScript(shell: (typeof SHELLS)[number]): string {
  return `${{ bash, zsh, fish }[shell]().join('\n')}\n`;
}

function spellings({ name, short }: Flag): string[] {
  return short ? [`-${short}`, `--${name}`] : [`--${name}`];
}

function offered(flag: Flag): string {
  return (flag.choices ?? flag.suggestions ?? []).join(' ');
}

function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function bash(): string[] {
  const withValues = FLAGS.filter(({ value }) => value && value !== 'FILE');
  return [
    '_todict() {',
    '  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} words=',
    // The shell splits `--orient=rec` at the sign.
    '  [[ $current == = ]] && current=',
    '  [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD-2]}',
    '  case $previous in',
    ...withValues.map((flag) => `    ${spellings(flag).join('|')}) words=${singleQuoted(offered(flag))} ;;`),
    `    *) [[ $current == -* ]] && words=${singleQuoted(FLAGS.flatMap(spellings).join(' '))} ;;`,
    '  esac',
    '  COMPREPLY=($(compgen -W "$words" -- "$current"))',
    '}',
    'complete -o default -F _todict todict',
  ];
}

function zsh(): string[] {
  const specifications = FLAGS.flatMap((flag) => {
    const action = flag.value === 'FILE' ? '_files' : offered(flag) ? `(${offered(flag)})` : ' ';
    const rest = `[${flag.help.replace(/[[\]:\\]/g, '\\$&')}]${flag.value ? `:${flag.value}:${action}` : ''}`;
    return spellings(flag).map(
      (spelling) =>
        `    ${singleQuoted((flag.repeats ? '*' : '') + spelling + (flag.value && spelling.length > 2 ? '=' : '') + rest)} \\`,
    );
  });
  return [
    '#compdef todict',
    '_todict() {',
    '  _arguments \\',
    ...specifications,
    "    '*:input:_files'",
    '}',
    'if [[ $funcstack[1] == _todict ]]; then _todict "$@"; else compdef _todict todict; fi',
  ];
}

function fish(): string[] {
  return FLAGS.map((flag) => {
    const value = flag.value === 'FILE' ? ' -r' : flag.value ? ` -x -a '${offered(flag)}'` : '';
    return `complete -c todict${flag.short ? ` -s ${flag.short}` : ''} -l ${flag.name}${value} -d '${flag.help.replace(/['\\]/g, '\\$&')}'`;
  });
}
