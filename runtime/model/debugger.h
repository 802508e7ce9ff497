// For a build with -g: a script in the program, with which gdb shows the model's containers and names as the model has
// them, and steps over the runtime. gdb runs it only from a folder on its auto-load safe path.
#pragma once

asm(R"script(
.pushsection ".debug_gdb_scripts", "MS", @progbits, 1
.byte 4
.ascii "simc-printers.py\n"
.ascii "import gdb\n"
.ascii "class SimcItems:\n"
.ascii "  def __init__(self, size, item): self.size, self.item = int(size), item\n"
.ascii "  def to_string(self): return None if self.size else '{}'\n"
.ascii "  def display_hint(self): return 'array'\n"
.ascii "  def children(self): return ((str(at), self.item(at)) for at in range(self.size))\n"
.ascii "class SimcText:\n"
.ascii "  def __init__(self, text, hint=None): self.text, self.hint = text, hint\n"
.ascii "  def to_string(self): return self.text\n"
.ascii "  def display_hint(self): return self.hint\n"
.ascii "def simc_name(id):\n"
.ascii "  if id >> 63: return '#x%08x' % (id & 0xffffffff)\n"
.ascii "  return ('ENULL', 'driver')[id] if id < 2 else '#%d' % (id - 1)\n"
.ascii "def simc_printer(value):\n"
.ascii "  if value.type.code == gdb.TYPE_CODE_REF:\n"
.ascii "    value = value.referenced_value()\n"
.ascii "    return simc_printer(value) or SimcText(value)\n"
.ascii "  kind = (value.type.strip_typedefs().tag or '').split('<')[0]\n"
.ascii "  if kind == 'sim::Ename': return SimcText(simc_name(int(value['id'])))\n"
.ascii "  if kind == 'sim::String':\n"
.ascii "    size = int(value['size_'])\n"
.ascii "    return SimcText(value['items_'].lazy_string(length=size) if size else '', 'string')\n"
.ascii "  if kind == 'sim::Vector': return SimcItems(value['size_'], lambda at: value['items_'][at])\n"
.ascii "  if kind == 'sim::Span': return SimcItems(value['size_'], lambda at: value['first_'][at])\n"
.ascii "  if kind == 'sim::Array':\n"
.ascii "    return SimcItems(value['items'].type.range()[1] + 1, lambda at: value['items'][at])\n"
.ascii "  if kind == 'sim::Deque':\n"
.ascii "    ring = value['ring_']\n"
.ascii "    return SimcItems(value['size_'], lambda at: ring['items_'][(value['head_'] + at) % ring['size_']])\n"
.ascii "gdb.current_objfile().pretty_printers.append(simc_printer)\n"
.ascii "gdb.execute('skip -rfunction ^sim::', to_string=True)\n"
.ascii "gdb.execute('set print static-members off')\n"
.byte 0
.popsection
)script");
