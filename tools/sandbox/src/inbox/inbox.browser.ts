import { watchMessages } from './live-messages.browser';

watchMessages((code, chip) => {
  void navigator.clipboard.writeText(code).then(() => {
    chip.querySelector('span')?.replaceChildren('Copied');
  });
});
