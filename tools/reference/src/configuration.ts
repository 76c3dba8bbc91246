import { configSchema } from './config-schema';
import { code, page, table } from './markdown';
import { settingRows } from './settings';
import { variableRows } from './variables';

const SETTING = ['Key', 'Type', 'Default', 'Meaning'];

export function configurationPage(): string {
  const { properties = {}, required } = configSchema();
  const sections = Object.entries(properties).flatMap(([key, setting]) => [
    `### ${code(key)}`,
    table(SETTING, settingRows({ properties: { [key]: setting }, required })),
  ]);
  return page(
    'Configuration',
    'All three services read the same [`postern.yaml`](#posternyaml), and take secrets and addresses from the [environment](#environment-variables). A fault in either stops start-up, with every fault listed by key.',
    '## postern.yaml',
    'For completion and checks in an editor, copy [postern.schema.json](postern.schema.json) beside your file and start the file with the line below. The schema checks keys, types and ranges; start-up also checks addresses, and how settings fit together.',
    '```yaml\n# yaml-language-server: $schema=postern.schema.json\n```',
    '`NAME` stands for a key of your choice. A rate is `{ max: 5, window: 900 }`: how many are allowed in a window of so many seconds. A key marked required is needed only where the map that holds it is present. The events for webhooks are in [Audit events](audit-events.md).',
    ...sections,
    '## Environment variables',
    [
      "- `{APP}` is an app's key and `{NAME}` a webhook's, in capitals and with `_` for `-`: `JWT_SECRET_TEAM_NOTES` for the app `team-notes`.",
      '- Add `_FILE` to any name below to read its value from a file: `JWT_SECRET_NOTES_FILE=/run/secrets/jwt`. Set one form or the other.',
      '- A secret that rotates takes a second value with `ALTERNATE_` before its name. That value is accepted; the first stays the one in use.',
      '- "Required if used" means that `postern.yaml` turns on the method, provider, algorithm or webhook that needs it.',
      '- Unless `NODE_ENV` is `development` or `test`, a weak secret, a plain-HTTP public address or a stand-in is a fault.',
    ].join('\n'),
    table(['Variable', 'Read by', 'Default', 'Rotates', 'Meaning'], variableRows()),
  );
}
