import type { Brand } from './brand';
import { Heading } from './components';
import type { Page } from './page';

interface Message {
  title: string;
  text: string;
  /** What to do next, in words. */
  advice?: string;
  action?: { label: string; href: string };
  /** For a person to quote to support. */
  reference?: string;
  brand?: Brand;
}

export function messagePage({ title, text, advice, action, reference, brand }: Message): Page {
  return {
    title,
    brand,
    body: (
      <>
        <Heading title={title}>{text}</Heading>
        {advice && <p>{advice}</p>}
        {action && (
          <a class="button primary" href={action.href}>
            {action.label}
          </a>
        )}
        {reference && <p class="note">Reference: {reference}</p>}
      </>
    ),
  };
}
