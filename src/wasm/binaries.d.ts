/** Each compiled kernel in Base64. The build writes the module, and package.json names it `#kernels`. */
export declare const binaries: Readonly<Record<'cells' | 'csv' | 'json' | 'parquet', string>>;
