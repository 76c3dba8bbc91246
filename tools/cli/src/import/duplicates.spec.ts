import { Duplicates } from './duplicates';

it('finds both rows of a pair that lie far apart, once the values are on disk', () => {
  const duplicates = new Duplicates();
  const id = (line: number) => `${'é'.repeat(250)}${line}`;
  for (let line = 1; line <= 6000; line++)
    duplicates.add({ line, user: { id: id(line) }, faults: [] });
  duplicates.add({ line: 6001, user: { id: id(2) }, faults: [] });
  duplicates.add({ line: 6002, user: { id: 'ada', username: 'Ada' }, faults: [] });
  duplicates.add({ line: 6003, user: { id: 'Ada', username: 'ADA' }, faults: [] });
  expect(Object.fromEntries(duplicates.faultsByLine())).toEqual({
    2: 'Line 6001 has the same id.',
    6001: 'Line 2 has the same id.',
    6002: 'Line 6003 has the same username.',
    6003: 'Line 6002 has the same username.',
  });
  duplicates.close();
});
