/** Keeps the list of messages current, and reports a click on a code in it. */
export function watchMessages(onCode: (code: string, chip: HTMLElement) => void): void {
  const list = document.getElementById('messages');
  const source = list?.dataset.source;
  if (!list || !source) return;

  list.addEventListener('click', ({ target }) => {
    const chip = (target as Element).closest<HTMLElement>('[data-code]');
    if (chip?.dataset.code) onCode(chip.dataset.code, chip);
  });

  let shown = '';
  const update = async (): Promise<void> => {
    try {
      const response = await fetch(source);
      // The sandbox renders this, and has escaped the messages' text.
      const html = await response.text();
      if (response.ok && html !== shown) list.innerHTML = shown = html;
    } catch {
      // The sandbox is restarting; the next turn catches up.
    }
    setTimeout(() => void update(), 700);
  };
  void update();
}
