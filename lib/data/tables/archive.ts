// The parts of a zip file, unpacked within a limit and checked.
import { buf as checksumOf } from 'crc-32';
import { unzipSync } from 'fflate';
import { messageOf } from '../../core/kernel/errors';
import { type Refuse, damage } from './table-error';

/** Each entry of the directory starts with this, and has its CRC 16 bytes further on. */
const ENTRY = Buffer.from('PK\x01\x02');

/** Programs differ in the case, the slashes and the escapes with which they write one name. */
function plain(name: string): string {
  return new URL(name.replace(/^[\\/]+/, ''), 'file:///').pathname.toLowerCase();
}

export class Archive {
  /** fflate neither checks these nor gives them. */
  private readonly checksums = new Set<number>();
  private unpacked = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly maxBytes: number,
    private readonly refuse: Refuse,
  ) {
    for (let at = bytes.indexOf(ENTRY); at >= 0 && at + 20 <= bytes.length; at = bytes.indexOf(ENTRY, at + 1))
      this.checksums.add(bytes.readInt32LE(at + 16));
  }

  /** No part is given more room than the size that the archive declares for it. */
  unpack(path: string): Buffer | undefined {
    const { bytes, maxBytes, refuse } = this;
    let part: Uint8Array | undefined;
    try {
      [part] = Object.values(
        unzipSync(bytes, {
          filter: ({ name, originalSize }) =>
            plain(name) === plain(path) && (this.unpacked += originalSize) <= maxBytes,
        }),
      );
    } catch (error) {
      throw refuse(damage(messageOf(error)));
    }
    if (this.unpacked > maxBytes)
      throw refuse(`has more than ${maxBytes} bytes once unpacked. Split it, or raise the option maxBytes.`);
    if (part && !this.checksums.has(checksumOf(part))) throw refuse(damage(`${path} fails its CRC check`));
    return part && Buffer.from(part.buffer, part.byteOffset, part.length);
  }
}
