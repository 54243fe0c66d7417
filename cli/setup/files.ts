// The kinds of file that `tune` takes, by extension.

export const MODULE_EXTENSIONS = ['.ts', '.js', '.mjs', '.mts', '.cjs', '.cts'];
export const CONFIG_EXTENSIONS = ['.yaml', '.yml', '.json', '.jsonc'];

/** What `init` writes, and what `tune` runs when it is given nothing else. */
export const DEFAULT_CONFIG = 'stosoo.yaml';
