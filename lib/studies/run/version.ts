/** The version in package.json, which code for browsers cannot read. A test holds the two together. */
export const LIBRARY_VERSION = '1.1.0';
