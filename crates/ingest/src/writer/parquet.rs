//! Columns as Parquet, with a row group for each write.

use std::fs::File;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use super::{Column, ColumnType};

pub struct Writer(SerializedFileWriter<File>);

impl Writer {
    pub fn new(file: File, columns: &[(&str, ColumnType)]) -> Result<Self> {
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_statistics_enabled(EnabledStatistics::None)
            .set_dictionary_enabled(false);
        let mut fields = Vec::new();
        for (name, kind) in columns {
            let (physical, logical, repetition) = match kind {
                ColumnType::Text => {
                    (Physical::BYTE_ARRAY, Some(LogicalType::String), Repetition::REQUIRED)
                }
                ColumnType::Integer => (Physical::INT64, None, Repetition::REQUIRED),
                ColumnType::Float => (Physical::DOUBLE, None, Repetition::OPTIONAL),
                ColumnType::Bool => (Physical::BOOLEAN, None, Repetition::REQUIRED),
            };
            properties =
                properties.set_column_dictionary_enabled((*name).into(), logical.is_some());
            let field = Type::primitive_type_builder(name, physical).with_logical_type(logical);
            fields.push(field.with_repetition(repetition).build()?.into());
        }
        let schema = Type::group_type_builder("table").with_fields(fields).build()?;
        SerializedFileWriter::new(file, schema.into(), properties.build().into()).map(Self)
    }

    pub fn write(&mut self, columns: &[Column]) -> Result<()> {
        if columns[0].shape().1 == 0 {
            return Ok(());
        }
        let mut group = self.0.next_row_group()?;
        for column in columns {
            let mut chunk = group.next_column()?.expect("the columns are those of the schema");
            match column {
                Column::Text(_) => unreachable!("text is held as runs"),
                Column::Runs(runs) => {
                    let shared = runs.iter().flat_map(|(text, rows)| {
                        std::iter::repeat_n(ByteArray::from(text.as_str()), *rows)
                    });
                    chunk.typed::<ByteArrayType>().write_batch(&Vec::from_iter(shared), None, None)
                }
                Column::Integer(values) => {
                    chunk.typed::<Int64Type>().write_batch(values, None, None)
                }
                Column::Float(values) => {
                    let present = Vec::from_iter(values.iter().flatten().copied());
                    let levels =
                        Vec::from_iter(values.iter().map(|value| i16::from(value.is_some())));
                    chunk.typed::<DoubleType>().write_batch(&present, Some(&levels), None)
                }
                Column::Bool(values) => chunk.typed::<BoolType>().write_batch(values, None, None),
            }?;
            chunk.close()?;
        }
        group.close().map(drop)
    }

    pub fn finish(self) -> Result<()> {
        self.0.close().map(drop)
    }
}
