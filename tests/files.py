"""Makes workbooks and map layers."""

import zipfile

import geopandas
import xlsxwriter


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i, 1, row)
    return path


def ods(path, rows, more_xml=""):
    def cell(x):
        kind = '"string"' if isinstance(x, str) else f'"float" office:value="{x}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{x}</text:p></table:table-cell>"

    xml = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest></manifest:manifest>")
        archive.writestr(
            "content.xml",
            '<office:document-content><table:table table:name="S">'
            f"{xml}{more_xml}</table:table></office:document-content>",
        )
    return path


def layer(shapes, crs, **columns):
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=crs)
