// The kinds of file that `tune` takes.

export const isModule = (file: string) => /\.[cm]?[jt]s$/i.test(file);
export const isConfig = (file: string) => /\.(ya?ml|jsonc?)$/i.test(file);
export const isData = (file: string) => /\.(csv|tsv|txt|data?|xlsx|jsonl|ndjson|gz)$/i.test(file);

/** What `init` writes, and what `tune` runs when it is given nothing else. */
export const DEFAULT_CONFIG = 'stosoo.yaml';
