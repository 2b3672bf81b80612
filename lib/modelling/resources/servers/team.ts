import * as check from '../../../core/base/check';
import { acting, within } from '../../../core/kernel/context';
import type { Named } from '../../statistics/registry';
import { type Choice, Members } from './members';
import { Resource, Servers } from './resource';

/** Options of `new Team`. */
export interface TeamOptions extends Named {
  /** The resources, any one of which can serve a request. A resource may be in several teams. */
  members: readonly Resource[];
  /**
   * Which member serves when several are free: the `'first'` in the order of `members`, which is the default; the
   * one that has been idle longest; or the one that a function picks from those that are free.
   */
  choose?: 'first' | 'longestIdle' | ((free: Resource[]) => Resource);
}

/**
 * Any one of several resources, such as the agents who have a skill. A unit that comes free goes to the best priority,
 * and then the earliest request, among all who can use it, whether they asked a team or the member itself.
 */
export class Team extends Servers {
  readonly members: readonly Resource[];

  constructor(options: TeamOptions) {
    acting('new Team');
    check.options('Team', options, ['name', 'members', 'choose']);
    const { name, members, choose = 'first' } = options;
    check.list('Team: members', members);
    for (const member of members) {
      if (!(member instanceof Resource)) throw check.wrongType('Team: each of the members', 'a Resource', member);
      within(member.supply.executive, 'new Team');
    }
    if (new Set(members).size < members.length) throw new RangeError('Team: members has a resource twice');
    if (typeof choose !== 'function')
      check.oneOf('Team: choose, unless it is a function,', choose, ['first', 'longestIdle']);
    const pools = members.map((member) => member.supply);
    super(name, () => new Members(name, pools, choose as Choice));
    this.members = Object.freeze([...members]);
  }

  /** @internal */
  protected override checkUnits(what: string, given: unknown): number {
    const units = super.checkUnits(what, given);
    if (units === 1 || this.supply.pools.some((pool) => pool.mostCapacity >= units)) return units;
    throw new RangeError(
      `${what} is ${units}, but a grant comes from one member, and no member of ${this.supply.registration.label} has so many.` +
        ` For several members, write acquireAll([[team, ${units}]]).`,
    );
  }
}
