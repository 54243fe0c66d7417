// What both threads need. The driver is loaded only in the connection's.
export type Statement = [sql: string, ...values: unknown[]];

/** Starts a transaction that, once it has a lock, sees all that was committed before. */
export const BEGIN = 'BEGIN ISOLATION LEVEL READ COMMITTED';

/** With the format as its second half, the key of a lock that every session since format 2 holds. */
export const FORMAT_LOCK = `hashtext('stosoo format')`;
