// The entities on the floor. A token is told only where to be, and the style sheet makes it glide there.
import type { Spot } from './box';
import { html } from './dom';

const GLIDE_MS = 450;

export interface Placing extends Spot {
  entity: number;
  name: string;
  /** Its look, and any marks. */
  classes: string;
  /** Where it comes from, if it is new. */
  origin: Spot | undefined;
  /** It is there only to be seen going. */
  isLeaving?: boolean;
}

function moveTo(token: HTMLElement, { x, y }: Spot): void {
  token.style.translate = `${x}px ${y}px`;
}

export class Tokens {
  readonly element = html('div', { class: 'pv-tokens' });
  /** An entity has a token for each unit and each line that it is in. */
  private shown = new Map<string, { token: HTMLElement; at: Spot }>();

  constructor(private readonly onPick: (entity: number) => void) {}

  /** Unless `glides`, as when scrubbing, each is put in its place at once. */
  draw(placings: Placing[], glides: boolean): void {
    const [before, counts] = [this.shown, new Map<number, number>()];
    this.shown = new Map();
    this.element.classList.toggle('pv-gliding', glides);
    const all = placings.map((placing) => {
      const { entity, origin } = placing;
      const key = `${entity} ${counts.set(entity, (counts.get(entity) ?? 0) + 1).get(entity)}`;
      const token = before.get(key)?.token ?? this.add(placing, before.get(`${entity} 1`)?.at ?? origin ?? placing);
      if (!placing.isLeaving) this.shown.set(key, { token, at: placing });
      return { placing, token, key, isNew: !before.has(key) };
    });
    // Laying the new ones out where they come from is what lets them glide.
    if (glides && all.some(({ isNew }) => isNew)) this.element.getBoundingClientRect();
    for (const { placing, token, key } of all) {
      before.delete(key);
      token.className = `pv-token ${placing.classes}${placing.isLeaving ? ' pv-leaving' : ''}`;
      moveTo(token, placing);
      if (placing.isLeaving) setTimeout(() => token.remove(), 2 * GLIDE_MS);
    }
    for (const { token } of before.values()) token.remove();
    if (!glides) for (const token of Array.from(this.element.querySelectorAll('.pv-leaving'))) token.remove();
  }

  private add({ entity, name }: Placing, at: Spot): HTMLElement {
    const token = html('button', { type: 'button', class: 'pv-token', title: name, 'aria-label': name }, html('i'));
    // A moving token may have gone by the time that the button comes up.
    token.onpointerdown = token.onclick = () => this.onPick(entity);
    moveTo(token, at);
    return this.element.appendChild(token);
  }
}
