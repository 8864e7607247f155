// Wine 8's SSPI logs in, but departs from Windows' in what follows. This makes up the difference, below Indigo.
const koffi = require("koffi");

const { load, view, address } = koffi;
const query = load("secur32.dll").func("uint32 QueryContextAttributesW(void *, uint32, void *)");
const openToken = load("advapi32.dll").func("int OpenProcessToken(intptr_t, uint32, void *)");
const [TOKEN, STREAM, NTLM_SIGNATURE, ATTRIBUTE_FLAGS, AES_TRAILER] = [2, 10, 16, 14, 76];

const sizeAt = (index) => 16 * (index + 1);
const part = (list, index) =>
  Buffer.from(view(list.readBigUInt64LE(sizeAt(index) + 8), list.readUInt32LE(sizeAt(index))));

const STAND_INS = {
  // It has no token for a caller, so the process's own stands in.
  QuerySecurityContextToken: () => (_context, token) => Number(!openToken(-1, 8, token)),

  // Its NTLM does not say what was agreed until it is asked.
  InitializeSecurityContextW: (real) => ({
    async: (...args) =>
      real.async(...args.slice(0, -1), (error, status) => {
        const [context, , granted] = args.slice(8);
        if (status === 0 && granted.readUInt32LE() === 0) query(context, ATTRIBUTE_FLAGS, granted);
        args.at(-1)(error, status);
      }),
  }),

  // Its Kerberos leaves room for RC4 alone.
  QueryContextAttributesW: (real) => (context, attribute, sizes) => {
    const status = real(context, attribute, sizes);
    if (sizes[3] !== NTLM_SIGNATURE) sizes.set([0, AES_TRAILER], 2);
    return status;
  },

  // Its Kerberos fills the data's buffer before the token's.
  EncryptMessage: (real) => (context, quality, list, sequence) => {
    const status = real(context, quality, list, sequence);
    const [token, data] = [part(list, 0), part(list, 1)];
    if (token.length === NTLM_SIGNATURE) return status;
    const whole = Buffer.concat([data, token]);
    whole.copy(data, 0, whole.copy(token));
    return status;
  },

  // And it takes no stream.
  DecryptMessage: (real) => (context, list, sequence, quality) => {
    if (list.readUInt32LE(sizeAt(0) + 4) !== STREAM) return real(context, list, sequence, quality);
    const stream = part(list, 0);
    list.copy(list, sizeAt(1), sizeAt(0), sizeAt(1));
    list.writeUInt32LE(1, sizeAt(1) + 4);
    list.writeUInt32LE(0, sizeAt(0));
    list.writeUInt32LE(TOKEN, sizeAt(0) + 4);
    const status = real(context, list, sequence, quality);
    // RFC 4121 puts 60 bytes around what AES encrypts. Windows leaves the result inside the stream.
    stream.copy(stream, 60, 0, stream.length - 60);
    list.writeUInt32LE(stream.length - 60, sizeAt(1));
    list.writeBigUInt64LE(address(stream) + 60n, sizeAt(1) + 8);
    return status;
  },
};

koffi.load = (file) => {
  const library = load(file);
  return {
    func(...declaration) {
      const real = library.func(...declaration);
      return STAND_INS[/(\w+)\(/.exec(declaration[0])?.[1]]?.(real) ?? real;
    },
  };
};
