"""The files for Vim and VS Code agree with the grammar, and with real diagnostics."""
import json
import re

from .support import SIMC, SOURCE, FolderTest, example

GRAMMAR = re.sub(r'(?m)^//.*', '', (SOURCE / 'grammar/Sim.g4').read_text())
KEYWORDS = sorted(set(re.findall(r"'([A-Za-z_]\w+)'", GRAMMAR)))
BUILT_IN = {'true', 'false', 'ENULL', 'INFINITY', 'NAN', 'MAXINT', 'timeout', 'endsim'}

MODEL = '-my bank.sim'
FAULTY = '''int total;
void add() { total++; }
entity clerk {} {
  cuont = 1; // not.sim:1:2: error: a diagnostic
  int now = sclock();
  add();
}
entity driver {} { int twice; int twice; }
'''

Report = tuple[str, int, int, str, str]  # file, line, column, severity, message


class EditorsTest(FolderTest):
    def setUp(self) -> None:
        super().setUp()
        root = self.install(self.folder / 'simc')
        self.environment['PATH'] = f'{root}/bin:{self.environment["PATH"]}'
        self.execute('bash', '-ec', example('editors').replace('/usr/local', str(root)))
        self.write(MODEL, FAULTY)

    def diagnostics(self) -> list[Report]:
        reports = []
        for entry in json.loads(self.execute(SIMC, 'check', '--format', 'json', MODEL, fails=True)):
            for place in [entry, *entry['notes']]:
                reports.append((MODEL, place['line'], place['column'], place.get('severity', 'note'), place['message']))
        self.assertEqual({report[3] for report in reports}, {'error', 'warning', 'note'})
        return reports

    def in_vim(self, file: str, command: str, result: str) -> str:
        """The value of 'result', as JSON."""
        settings = self.write('vimrc', 'set nocompatible\nfiletype plugin on\nsyntax on\n')
        self.execute('vim', '-es', '-u', settings, '-i', 'NONE', '-n', '-c', command,
                     '-c', f'call writefile([json_encode({result})], "result")', '-c', 'qall!', '--', file)
        return (self.folder / 'result').read_text()

    def test_vim_highlights(self) -> None:
        others = {'"wait"': 'String', '// wait': 'Comment', '/* wait */': 'Comment', "'w'": 'Character',
                  '1.5e+3': 'Number', '#define': 'Directive', '.max': 'Field'}
        self.write('words.sim', '\n'.join([*others, 'waiter', *KEYWORDS]))
        groups = json.loads(self.in_vim('words.sim', 'syntax sync fromstart',
                                        'map(range(1, line("$")), {_, n -> synIDattr(synID(n, 2, 1), "name")})'))
        self.assertEqual(groups[:len(others) + 1], [f'simc{group}' for group in others.values()] + [''])
        self.assertEqual([word for word, group in zip(KEYWORDS, groups[len(others) + 1:]) if not group], [])
        syntax = (SOURCE / 'editors/vim/syntax/simc.vim').read_text()
        listed = ' '.join(re.findall(r'^syntax keyword simc(?!Todo)\w+ (.*)', syntax, re.M)).split()
        self.assertEqual(set(listed), set(KEYWORDS) | BUILT_IN)

    def test_vim_make_lists_the_diagnostics(self) -> None:
        entries = json.loads(self.in_vim(MODEL, 'silent make!',
                                         'map(getqflist(), {_, e -> extend(e, {"file": bufname(e.bufnr)})})'))
        self.assertEqual([(e['file'].removeprefix('./'), e['lnum'], e['col'], e['type'], e['text'])
                          for e in entries if e['valid']],
                         [(*report[:3], report[3][0], report[4]) for report in self.diagnostics()])

    def test_vscode_highlights(self) -> None:
        (extension,) = (self.folder / '.vscode/extensions').iterdir()
        manifest = json.loads((extension / 'package.json').read_text())
        self.assertEqual(f'simc {manifest["version"]}\n', self.execute(SIMC, '--version'))
        (language,), (grammar,) = manifest['contributes']['languages'], manifest['contributes']['grammars']
        self.assertEqual(grammar['language'], language['id'])
        self.assertIn('comments', json.loads((extension / language['configuration']).read_text()))
        rules = json.loads((extension / grammar['path']).read_text())
        self.assertEqual(rules['scopeName'], grammar['scopeName'])
        lists = [re.fullmatch(r'\\b\(\?:([\w|]+)\)\\b', rule.get('match', '')) for rule in rules['patterns']]
        self.assertEqual({word for words in lists if words for word in words[1].split('|')}, set(KEYWORDS) | BUILT_IN)

    def test_vscode_matches_the_diagnostics(self) -> None:
        (matcher,) = json.loads((SOURCE / 'editors/vscode/package.json').read_text())['contributes']['problemMatchers']
        (task,) = json.loads(example('vscode-task'))['tasks']
        self.assertEqual(task['problemMatcher'], '$' + matcher['name'])
        output = self.execute(task['command'], *(word.replace('${file}', MODEL) for word in task['args']), fails=True)
        pattern = matcher['pattern']
        matches = filter(None, (re.search(pattern['regexp'], line) for line in output.splitlines()))
        self.assertEqual([(match[pattern['file']].removeprefix('./'), int(match[pattern['line']]),
                           int(match[pattern['column']]), match[pattern['severity']], match[pattern['message']])
                          for match in matches], self.diagnostics())
