matrix field=3 rows=4 cols=4
1001
0121
0011
0001
