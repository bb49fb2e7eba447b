COPY INTO [db].[dbo].[t] FROM 'https://lake.dfs.core.windows.net/files/it''s/' WITH (FILE_TYPE = 'PARQUET')
GO
COPY INTO [db].[dbo].[t] FROM 'https://lake.dfs.core.windows.net/files/it''s/' WITH (FILE_TYPE = 'PARQUET', CREDENTIAL = (IDENTITY = 'Workspace Identity'))
GO
COPY INTO [db].[dbo].[t] FROM 'https://lake.blob.core.windows.net/files/it''s/' WITH (FILE_TYPE = 'PARQUET', CREDENTIAL = (IDENTITY = 'Shared Access Signature', SECRET = 'se''cret'))
GO
COPY INTO [db].[dbo].[t] FROM 'https://lake.dfs.core.windows.net/files/it''s/' WITH (FILE_TYPE = 'PARQUET', CREDENTIAL = (IDENTITY = 'Storage Account Key', SECRET = 'se''cret'))