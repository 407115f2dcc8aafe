/** What a reader knows of a column beyond its type. Steps pass it on with the column, and never need it. */
export interface FieldMetadata {
  /** The words, in lower case, that were read as null. */
  readonly nullWords?: readonly string[];
  readonly label?: ColumnLabel;
}

/** A column's label in pandas, where that is more than its name: a number, say, or a tuple. */
export interface ColumnLabel {
  /** The JSON of the label at each level. */
  readonly levels: readonly string[];
  readonly levelNames: readonly (string | null)[];
  /** The label as a Parquet or Arrow file stored it, so that it can be written back. */
  readonly stored?: {
    readonly fieldName: string;
    /** The JSON of `column_indexes` in pandas' metadata, which gives each level's type. */
    readonly columnIndexes: string;
  };
}
