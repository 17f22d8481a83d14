// The numbers of RFC 4511.

export const RESULT = {
  success: 0,
  operationsError: 1,
  protocolError: 2,
  timeLimitExceeded: 3,
  sizeLimitExceeded: 4,
  compareFalse: 5,
  compareTrue: 6,
  authMethodNotSupported: 7,
  adminLimitExceeded: 11,
  unavailableCriticalExtension: 12,
  noSuchAttribute: 16,
  noSuchObject: 32,
  invalidDnSyntax: 34,
  invalidCredentials: 49,
  insufficientAccess: 50,
  busy: 51,
  unavailable: 52,
  unwillingToPerform: 53,
};

export const OID = {
  whoAmI: "1.3.6.1.4.1.4203.1.11.3",
  startTls: "1.3.6.1.4.1.1466.20037",
  paging: "1.2.840.113556.1.4.319",
  inChain: "1.2.840.113556.1.4.1941",
  disconnection: "1.3.6.1.4.1.1466.20036",
};

export const RESPONSE = { bind: 0x61, entry: 0x64, search: 0x65, compare: 0x6f, extended: 0x78 };

export type LdapResult = {
  code: keyof typeof RESULT;
  message?: string;
  matched?: string;
  /** Of an extended operation. */
  name?: string;
  value?: string;
  /** Of a paged search. Empty at its end. */
  cookie?: string;
};

/** Ends one operation, and not the connection. */
export class LdapFailure extends Error {
  constructor(readonly result: LdapResult) {
    super(result.message);
  }
}

export function failWith(code: LdapResult["code"], message: string, matched?: string): never {
  throw new LdapFailure({ code, message, matched });
}
