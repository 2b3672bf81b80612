import { type Callable, withTwin } from '../../core/kernel/twins';
import { acquireAll, beginAcquireAll } from '../../modelling/resources/servers/acquire-all';
import { Container } from '../../modelling/resources/stores/container';
import { beginJoin, join } from '../../modelling/resources/races/join';
import { beginWait, wait } from '../../modelling/resources/lines/queue';
import { all, beginFork, race } from '../../modelling/resources/races/race';
import { Allocation } from '../../modelling/resources/servers/grant';
import { Servers } from '../../modelling/resources/servers/resource';
import { Signal, State } from '../../modelling/resources/lines/signal';
import { Store } from '../../modelling/resources/stores/store';
import {
  activate,
  beginActivate,
  beginCancel,
  beginReactivate,
  beginSwitchTo,
  cancel,
  reactivate,
  switchTo,
} from '../../core/scheduling/activation';
import { beginExternal, external } from '../../core/execution/external';
import { beginWaitUntil, waitUntil } from '../../core/scheduling/conditions';
import { beginHold, beginPassivate, hold, passivate } from '../../core/scheduling/processes';

/** Joins each blocking call to the function behind it. It is done here, so that a page without compiled code can drop those that it does not use. */
export function giveLibraryTwins(): void {
  const pairs: [Callable, Callable][] = [
    [hold, beginHold],
    [passivate, beginPassivate],
    [external, beginExternal],
    [activate, beginActivate],
    [reactivate, beginReactivate],
    [cancel, beginCancel],
    [switchTo, beginSwitchTo],
    [join, beginJoin],
    [waitUntil, beginWaitUntil],
    [wait, beginWait],
    [race, (branches) => beginFork('race', branches)],
    [all, (branches) => beginFork('all', branches)],
    [Servers.prototype.acquire, Servers.prototype.beginAcquire],
    [Servers.prototype.use, Servers.prototype.beginUse],
    [Allocation.prototype.work, Allocation.prototype.beginWork],
    [acquireAll, beginAcquireAll],
    [Store.prototype.put, Store.prototype.beginPut],
    [Store.prototype.get, Store.prototype.beginGet],
    [Store.prototype.take, Store.prototype.beginTake],
    [Container.prototype.put, Container.prototype.beginPut],
    [Container.prototype.get, Container.prototype.beginGet],
    [Signal.prototype.wait, Signal.prototype.beginWait],
    [State.prototype.waitFor, State.prototype.beginWaitFor],
  ];
  for (const [call, twin] of pairs) withTwin(call, twin);
}
