import { type Page, renderPage } from '@postern/page-shell';
import type { FastifyReply } from 'fastify';
import type { ComponentChildren, JSX } from 'preact';
import { sendHtml } from '../http/send-html';
import style from './layout.css?inline';

export function sendPage(reply: FastifyReply, page: Page): FastifyReply {
  const { html, contentSecurityPolicy } = renderPage({
    ...page,
    layout: 'bare',
    style: style + (page.style ?? ''),
  });
  return sendHtml(reply, html, contentSecurityPolicy);
}

export function Layout({
  current,
  children,
}: {
  current: 'Demo' | 'Inbox';
  children: ComponentChildren;
}): JSX.Element {
  return (
    <>
      <header class="top">
        <div class="brand">
          <svg viewBox="0 0 28 28" width="28" height="28" aria-hidden="true">
            <rect width="28" height="28" rx="8" />
            <path d="M9 21v-9a5 5 0 0 1 10 0v9z" />
          </svg>
          Postern <span class="tag">Sandbox</span>
        </div>
        <nav aria-label="Sandbox">
          {Object.entries({ Demo: '/', Inbox: '/inbox', API: '/docs' }).map(([name, href]) => (
            <a href={href} aria-current={name === current ? 'page' : undefined}>
              {name}
            </a>
          ))}
        </nav>
      </header>
      <main class={`content ${current.toLowerCase()}`}>{children}</main>
    </>
  );
}
