export { DEMO_PATHS } from './demo/demo-settings';
export type { Inbox, Message, ReceivedMessage } from './inbox/inbox';
export { formatMessage, printable } from './inbox/terminal';
export { type Sandbox, type SandboxOptions, startSandbox } from './sandbox';
export type { Failure, ProviderOptions, Providers } from './providers/providers';
export type { NativeToken, Revocation, TokenOptions } from './providers/stand-in';
