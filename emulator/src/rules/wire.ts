// Placeholders until the server's wire types are in place.
export type Fields = Record<string, object>;
export type StructuredQuery = object;
