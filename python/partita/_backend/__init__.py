"""The NetworkX backend "partita".

Every `import networkx` loads `info`, so neither that nor this file imports anything heavy.
"""
