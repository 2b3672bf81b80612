/** What begins the file of `passivate fit --json`. A file with neither field is also of version 1. */
export const STORED_FIT = { format: 'passivate-fit', version: 1 };
